// The driver by itself: it streams the rows, and only counts them.
const mssql = require("mssql");

mssql.connect(process.env.SQLPP_CONNECTION).then(async (pool) => {
  const request = Object.assign(pool.request(), { stream: true, arrayRowMode: true });
  let rows = 0;
  request.on("row", () => rows++);
  await request.batch(process.argv[2]);
  console.log(rows);
  await pool.close();
});
