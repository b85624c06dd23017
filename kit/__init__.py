"""What users test with. The names exported here are the public Python surface."""
