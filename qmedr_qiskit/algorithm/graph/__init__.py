"""Before step 1, if asked: each sample's neighbours and ENPE's weights, by circuits."""
