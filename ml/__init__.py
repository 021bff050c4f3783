"""Graph features and the classifiers that choose between ILP and DD."""
