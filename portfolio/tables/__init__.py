"""The objective as a sum of cost tables over Boolean variables, and the algorithms that work on that form."""
