"""The dispatch application: one Django project with one app. `docs/architecture.md` is the map."""
