"""What every API view shares: who may call it, its field types, paging, and the shape of an error."""
