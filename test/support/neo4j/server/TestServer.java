import java.nio.file.Path;
import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.dbms.api.DatabaseManagementServiceBuilder;

/** Runs Neo4j until standard input closes, so that no server outlives the process that started it. */
public class TestServer {
  public static void main(String[] arguments) throws Exception {
    Path home = Path.of(arguments[0]);
    DatabaseManagementService service =
        new DatabaseManagementServiceBuilder(home).loadPropertiesFromFile(home.resolve("neo4j.conf")).build();
    System.out.println("READY");
    while (System.in.read() != -1) {}
    service.shutdown();
    System.exit(0);
  }
}
