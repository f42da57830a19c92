"""Block-encodings and their algebra."""
