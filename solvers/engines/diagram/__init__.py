"""Decision diagrams and the branch and bound over them."""
