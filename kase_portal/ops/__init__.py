"""Running in production: probes, metrics, logs, limits and backups."""
