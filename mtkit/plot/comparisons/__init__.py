"""Pictures of two trees or inputs side by side, and of a matrix of them."""
