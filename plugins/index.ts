// The runners that come with graphmig. This is a handler of the hook graphmig:runners, like any third party's.
import type { Runner } from '../src';
import { golangMigrate } from './golang-migrate';
import { liquibase } from './liquibase';
import { liquigraph } from './liquigraph';
import { morpheus } from './morpheus';
import { neo4jMigrations } from './neo4j-migrations';

export default function runners(): Runner[] {
  return [liquibase, liquigraph, golangMigrate, morpheus, neo4jMigrations];
}
