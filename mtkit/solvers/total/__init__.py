"""The total distance: the least length of branch that two trees do not share."""
