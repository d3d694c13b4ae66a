-- People in the sample database whose name starts with some text.
SELECT Id, Name, Email FROM People WHERE Name LIKE CONCAT(@name, '%') ORDER BY Name;
