"""One workload on DuckDB: duck.py WORKLOAD INPUT OUTPUT"""

import os
import sys

import duckdb

workload, source, output = sys.argv[1:]
lines = "read_csv($source, columns = {'line': 'varchar'}, sep = '\x01', quote = '', escape = '', auto_detect = false)"
queries = {
    "wordcount": f"SELECT word, count(*) FROM (SELECT unnest(split(line, ' ')) AS word FROM {lines}) GROUP BY 1 ORDER BY 1",
    "sort": f"SELECT line FROM {lines} ORDER BY 1",
    "revenue": "SELECT left(column0, 7), sum(column3) FROM read_csv($source, header = false) GROUP BY 1 ORDER BY 1",
}
separator = "\x01" if workload == "sort" else "\t"

os.mkdir(output)
target = os.path.join(output, "part-00000").replace("'", "''")
duckdb.execute(
    f"COPY ({queries[workload]}) TO '{target}' (HEADER false, SEP '{separator}', QUOTE '', ESCAPE '')",
    {"source": source},
)
