-- Who is waiting for whom, and what the blocker last ran (needs VIEW SERVER STATE).
SELECT r.session_id AS Waiting, r.wait_time AS WaitMs, r.wait_type AS Wait, r.wait_resource AS Resource,
  r.blocking_session_id AS Blocker, b.login_name AS BlockerLogin, b.program_name AS BlockerProgram,
  b.status AS BlockerStatus, LEFT(t.text, 200) AS BlockerBatchStart
FROM sys.dm_exec_requests AS r
LEFT JOIN sys.dm_exec_sessions AS b ON b.session_id = r.blocking_session_id
LEFT JOIN sys.dm_exec_connections AS c ON c.session_id = r.blocking_session_id AND c.parent_connection_id IS NULL
OUTER APPLY sys.dm_exec_sql_text(c.most_recent_sql_handle) AS t
WHERE r.blocking_session_id <> 0
ORDER BY r.wait_time DESC;
