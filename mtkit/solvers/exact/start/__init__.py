"""What is tried before the search: small trees, equal trees, and cheap bounds."""
