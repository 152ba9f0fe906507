transaction: per-migration
