"""One Pyomo model over four back ends."""
