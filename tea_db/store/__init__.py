"""Tables, connections and queries."""
