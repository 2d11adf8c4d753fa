"""The local search for a matching, and the test of one pair that it makes as it goes."""
