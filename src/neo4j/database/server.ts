// Asks the server what it is, since a runner's preconditions would.
import type { Project } from '../../language/model/migration';
import { type Connection, type ConnectionOptions, withConnection } from '../driver/connection';

const COMPONENT = `CALL dbms.components() YIELD name, versions, edition WHERE name = 'Neo4j Kernel'
  RETURN versions[0] AS version, edition`;

/** Connects, and gives `use` the project as it reads for that server, whatever `server` in graphmig.yaml says. */
export function withProjectOnServer<Result>(
  options: ConnectionOptions,
  project: Project,
  use: (project: Project, connection: Connection) => Promise<Result>,
): Promise<Result> {
  return withConnection(options, project.connection, async (connection) => {
    const [{ version, edition }] = await connection.read(COMPONENT);
    // Aura adds its name to the version.
    const server = {
      version: String(version).replace(/-.*/, ''),
      edition: edition === 'community' ? 'community' : 'enterprise',
    } as const;
    return use(await project.reload({ server }), connection);
  });
}
