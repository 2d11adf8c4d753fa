"""What the command line and the %mtdist magic share: options, comparing, and text."""
