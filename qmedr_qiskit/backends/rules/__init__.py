"""The rule engine behind 'aer' and 'emulator': each gate is replaced by what it is known to do."""
