name: full
items: ${items}
max_rows: null
