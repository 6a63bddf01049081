# SQL Server and MySQL 8 for the integration suite:
#
#   docker compose up --wait
#   MSSQL_URL='mssql://sa:Sequent-test-1@127.0.0.1:14330/master?trustServerCertificate=true' \
#   MYSQL_URL=mysql://root@127.0.0.1:33060 npm test
#
# Without Docker, .ci/with-mysql starts a MySQL from conda-forge.
# Starting SQL Server accepts Microsoft's licence for its Developer edition.
services:
  mssql:
    image: mcr.microsoft.com/mssql/server:2022-latest
    environment:
      ACCEPT_EULA: 'Y'
      MSSQL_PID: Developer
      MSSQL_SA_PASSWORD: Sequent-test-1
    ports:
      - 127.0.0.1:14330:1433
    healthcheck:
      test: /opt/mssql-tools18/bin/sqlcmd -C -U sa -P "$$MSSQL_SA_PASSWORD" -Q 'SELECT 1'
      interval: 2s
      retries: 60

  mysql:
    image: mysql:8.4
    environment:
      MYSQL_ALLOW_EMPTY_PASSWORD: 'yes'
    ports:
      - 127.0.0.1:33060:3306
    healthcheck:
      test: mysqladmin ping -h 127.0.0.1
      interval: 2s
      retries: 60
