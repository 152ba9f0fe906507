// Applies folders with neo4j-migrations, all in one JVM. Each line of input is a folder, a transaction mode and a sort
// order, with tabs between. Each answer is a line: "ok", or "failed" and the cause.
import ac.simons.neo4j.migrations.core.*;
import java.io.*;
import java.util.logging.LogManager;
import org.neo4j.driver.*;

class ApplyMigrations {
  public static void main(String[] arguments) throws Exception {
    LogManager.getLogManager().reset();
    var quiet = Config.builder().withTelemetryDisabled(true).withLogging(Logging.none()).build();
    try (var driver = GraphDatabase.driver(arguments[0], AuthTokens.none(), quiet)) {
      var requests = new BufferedReader(new InputStreamReader(System.in));
      for (String request; (request = requests.readLine()) != null; ) {
        var parts = request.split("\t");
        var config = MigrationsConfig.builder().withLocationsToScan("file:" + parts[0]);
        if (!parts[1].equals("default")) config.withTransactionMode(MigrationsConfig.TransactionMode.valueOf(parts[1]));
        if (!parts[2].equals("default")) config.withVersionSortOrder(MigrationsConfig.VersionSortOrder.valueOf(parts[2]));
        try {
          new Migrations(config.build(), driver).apply();
          System.out.println("ok");
        } catch (Exception error) {
          System.out.println(("failed " + error + " " + error.getCause()).replaceAll("\\s+", " "));
        }
      }
    }
    System.exit(0);
  }
}
