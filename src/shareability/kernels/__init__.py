"""How hot loops are compiled, cached and spread over threads."""
