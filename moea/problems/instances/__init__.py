"""Problems made from data: a file of the user's, or numbers that are generated."""
