"""What every widget is: `Explorer`, on base classes that have one job each."""
