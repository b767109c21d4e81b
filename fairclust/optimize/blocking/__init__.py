"""Why a core is empty: a few coalitions that between them block every plan."""
