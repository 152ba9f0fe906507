// Applies changelogs with Liquibase, all in one JVM. Each line of input is a folder, a tab and a changelog in it.
// Each answer is a line that starts with "=ok", or with "=failed" and the cause.
import java.io.*;
import java.nio.file.Path;
import java.util.Map;
import java.util.logging.Level;
import java.util.logging.Logger;
import liquibase.*;
import liquibase.changelog.ChangeLogHistoryServiceFactory;
import liquibase.database.DatabaseFactory;
import liquibase.lockservice.LockServiceFactory;
import liquibase.resource.DirectoryResourceAccessor;

class ApplyChangelogs {
  public static void main(String[] arguments) throws Exception {
    var answers = System.out;
    System.setOut(new PrintStream(OutputStream.nullOutputStream()));
    Logger.getLogger("").setLevel(Level.OFF);
    var requests = new BufferedReader(new InputStreamReader(System.in));
    for (String request; (request = requests.readLine()) != null; ) {
      var parts = request.split("\t");
      try {
        apply(arguments[0], parts[0], parts[1]);
        answers.println("=ok");
      } catch (Exception | StackOverflowError error) {
        answers.println("=failed " + String.valueOf(error).replaceAll("\\s+", " "));
      }
    }
    System.exit(0);
  }

  @SuppressWarnings("deprecation")
  static void apply(String uri, String folder, String changelog) throws Exception {
    var files = new DirectoryResourceAccessor(Path.of(folder));
    Scope.child(Map.of(Scope.Attr.resourceAccessor.name(), files), () -> {
      var database = DatabaseFactory.getInstance().openDatabase("jdbc:neo4j:" + uri, "neo4j", "unused", null, files);
      try (var liquibase = new Liquibase(changelog, files, database)) {
        liquibase.update(new Contexts(), new LabelExpression());
      } finally {
        LockServiceFactory.getInstance().resetAll();
        Scope.getCurrentScope().getSingleton(ChangeLogHistoryServiceFactory.class).resetAll();
      }
    });
  }
}
