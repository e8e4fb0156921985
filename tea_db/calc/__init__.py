"""Pure maths on numbers and arrays."""
