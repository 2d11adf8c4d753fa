"""What the solver knows of two trees and of one ε. Nothing here searches or refutes."""
