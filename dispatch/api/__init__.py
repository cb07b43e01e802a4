"""The REST API, under `/api/v1/`. It calls the same business actions as the pages, under the same roles."""
