// A status replaces the old flag.
MATCH (p:Project)
SET p.status = CASE WHEN p.done = true THEN 'finished' ELSE 'active' END
REMOVE p.done;
