# SQL Server for the live suite, reachable from this machine alone. Starting it accepts Microsoft's licence terms.
# docs/testing.md has the commands.
services:
  sqlserver:
    image: mcr.microsoft.com/mssql/server:2022-latest
    environment:
      ACCEPT_EULA: "Y"
      MSSQL_SA_PASSWORD: ${SA_PASSWORD:?Choose a password, and set SA_PASSWORD to it}
    ports:
      - "127.0.0.1:14333:1433"
