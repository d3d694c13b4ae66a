-- Tables that have no primary key.
SELECT s.name AS [Schema], t.name AS [Table]
FROM sys.tables AS t
JOIN sys.schemas AS s ON s.schema_id = t.schema_id
WHERE t.is_ms_shipped = 0
  AND NOT EXISTS (SELECT 1 FROM sys.indexes AS i WHERE i.object_id = t.object_id AND i.is_primary_key = 1)
ORDER BY s.name, t.name;
