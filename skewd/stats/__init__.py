"""Independence tests and density estimates."""
