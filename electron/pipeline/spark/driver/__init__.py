"""The driver of the Spark job. Tamiz joins these modules into one file, so their names must not clash."""
