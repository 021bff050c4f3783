"""Manifests of the named suites. Data only: `generate` takes known optima from here."""
