# An SQLite store in `output`; or, with tracking.uri=http://..., an MLflow server.
enabled: true
uri: null
