"""What compiled modules share: number types, views of a DAG, and C structs. It holds declarations only."""
