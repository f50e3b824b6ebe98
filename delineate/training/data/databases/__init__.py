"""How each public database, with the labels that it has, becomes training strips."""
