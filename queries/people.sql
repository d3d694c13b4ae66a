-- The first people in the sample database, with their managers.
SELECT TOP 7 p.Id, p.Name, m.Name AS Manager, p.HiredOn, p.Salary
FROM People AS p
LEFT JOIN People AS m ON m.Id = p.ManagerId
ORDER BY p.Id;
