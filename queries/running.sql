-- Requests that are running now, longest first (needs VIEW SERVER STATE).
SELECT r.session_id AS Session, s.login_name AS Login, DB_NAME(r.database_id) AS [Database], r.status AS Status,
  r.total_elapsed_time AS ElapsedMs, r.cpu_time AS CpuMs, r.logical_reads AS Reads, r.wait_type AS Wait,
  SUBSTRING(t.text, r.statement_start_offset / 2 + 1, 200) AS StatementStart
FROM sys.dm_exec_requests AS r
JOIN sys.dm_exec_sessions AS s ON s.session_id = r.session_id
OUTER APPLY sys.dm_exec_sql_text(r.sql_handle) AS t
WHERE s.is_user_process = 1 AND r.session_id <> @@SPID
ORDER BY r.total_elapsed_time DESC;
