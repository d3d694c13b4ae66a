-- How many sessions each login, program and machine has open (needs VIEW SERVER STATE).
SELECT login_name AS Login, program_name AS Program, host_name AS Host, COUNT(*) AS Sessions
FROM sys.dm_exec_sessions
WHERE is_user_process = 1
GROUP BY login_name, program_name, host_name
ORDER BY COUNT(*) DESC;
