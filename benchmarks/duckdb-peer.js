// The same jobs in DuckDB, a process each, run in the folder with the data.
import { DuckDBInstance } from '@duckdb/node-api';

const text = (file) => `read_csv('${file}', header = true, all_varchar = true)`;
const JOBS = {
  load: `CREATE TABLE registry AS SELECT * FROM ${text('registry.csv')}`,
  export: `COPY registry TO 'duckdb-registry.csv'`,
  enrich: `COPY (SELECT input.*, name, city FROM ${text('input.csv')} AS input LEFT JOIN registry USING (id))
           TO 'duckdb-enriched.csv'`,
};

const database = await DuckDBInstance.create('stored.duckdb', { threads: '2' });
const connection = await database.connect();
await connection.run(JOBS[process.argv[2]]);
connection.closeSync();
database.closeSync();
