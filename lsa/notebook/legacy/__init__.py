"""What only the notebooks of earlier releases use. It stays so that users' copies still run."""
