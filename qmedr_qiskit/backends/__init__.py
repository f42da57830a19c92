"""The samplers that run the circuits: gate by gate, collapsed, emulated, or on a device."""
