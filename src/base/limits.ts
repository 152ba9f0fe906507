// Every bound on what graphmig reads, tries, keeps and shows. None of them can turn a failing migration `safe`.
// Thresholds that only pick the quicker of two ways to the same result stay beside their code.
// docs/limits.md quotes those that users can meet, and a test keeps the two the same.

/** `--timeout`, for each rule of each migration. */
export const DEFAULT_TIMEOUT_SECONDS = 120;
/** `--timeout`, for the whole search for a plan. */
export const DEFAULT_PLAN_SECONDS = 60;
/** `--timeout` of `query`. */
export const DEFAULT_QUERY_SECONDS = 120;
/** `--max-steps`. */
export const DEFAULT_MAX_STEPS = 6;
/** `--max-new`. */
export const DEFAULT_MAX_NEW = 3;
/** The fewest nodes from which `schema infer` proposes a rule. */
export const DEFAULT_LEAST_SUPPORT = 10;

export const LIMITS = {
  /** Reading the user's files. Input past one of these is an error that names it. */
  reading: {
    /** The size of one file. */
    fileBytes: 50_000_000,
    /** How deep the folders of migrations nest. */
    folderDepth: 12,
    /** How many folders above the migrations are searched for build files and configs. */
    foldersAbove: 8,
    /** How deep brackets nest. */
    bracketDepth: 100,
    /** How deep a syntax tree is. The passes over one call themselves for each level. */
    treeDepth: 1000,
    /** How often the aliases of one YAML file expand. */
    yamlAliases: 1000,
  },

  /** Counted work, in steps of a microsecond or two. A question that runs out is `unknown`. */
  work: {
    /** For each rule of each migration. It takes a small part of the default timeout, so that load does not matter. */
    perRule: 12_000_000,
    /**
     * Each check of a rule adds this to the rule's work, so that the work can grow with the migration and no
     * faster.
     */
    perCheck: 300_000,
    /** Once a migration cannot be `safe`, each of its other rules gets at most this. */
    afterFailure: 700_000,
    /** For a rule on approximated Cypher. More work seldom makes up for a partial model. */
    withPartialModel: 2_000_000,
    /** What each statement adds to the work of translating its migration. */
    translationPerStatement: 20_000,
    /** To regress one formula, in rewrites. */
    regression: 400_000,
    /** To regress a late goal of a long migration all the way to its start. */
    untangling: 100_000,
    /** To expand the quantifiers of one search over a small graph, in rewrites. */
    grounding: 600_000,
    /** The same over the graph without nodes. */
    groundingOnEmpty: 100_000,
    /** To run a migration on the empty database. One statement can unwind a long list. */
    emptyDatabaseRun: 2_000_000,
    /** To find which of some contradictory rules are to blame. */
    conflict: 2_000_000,
    /** To shrink a counterexample, and again to make it believable. */
    polishing: 1_500_000,
    /** To find the approximations that leave an obligation undecided. */
    explanation: 300_000,
    /** To find a fix for one migration. */
    fix: 4_000_000,
    /** To prove that one statement never matches. */
    warning: 50_000,
    /** To roll one formula up into description logic, in its parts. */
    rollUp: 3000,
    /** For a strategy that goes once through a whole migration: this much, and this much more for each write. */
    linear: { least: 500_000, perUpdate: 4000 },
    /** To carry the rules through a long migration: this much, and this much more for each cut. */
    windows: { first: 20_000_000, perCut: 150_000 },
    /** The share of a rule's work that a hasty and a brief try get. */
    patienceShares: { hasty: 0.25, brief: 0.5, full: 1 },
    /** For one question to Z3, in its own units, of which one counts as a step. */
    solverEffort: {
      glance: 20_000,
      short: 50_000,
      quick: 200_000,
      steady: 800_000,
      patient: 3_000_000,
      unlimited: Infinity,
    },
    /** To translate a migration, beside what each statement adds. */
    translation: 3_000_000,
    /** To write out the named parts of a formula before it is rolled up, in rewrites. */
    inlining: 30_000,
    /** For type elimination, more if it sees all the rules, and for the search along a chain that follows it. */
    briefReasoning: { steps: 600_000, stepsIfExact: 6_000_000, chain: { nodes: 7, share: 0.2 } },
    /** The same in its second round. */
    longReasoning: { steps: 8_000_000, stepsIfExact: 16_000_000, chain: { nodes: 11, share: 1 } },
  },

  /** Room. Work that outgrows it is `unknown`. */
  memory: {
    /** The terms of one piece of work, which take some 250 bytes each. */
    terms: 1_500_000,
    /** How deep a term is. The stack holds more, but how much more varies from run to run. */
    termDepth: 1000,
    /** The share of Node's heap that may be in use. */
    heapShare: 0.8,
    /** For one question to Z3. */
    solverMegabytes: 300,
    /** The characters of one question to Z3. Twice this crashes its WebAssembly build. */
    solverText: 12_000_000,
    /** The nodes of the reasoner's decision diagrams. */
    diagramNodes: 1_500_000,
  },

  /** What is kept to save time. A full cache forgets, and no result changes. */
  caches: {
    /** Texts whose syntax tree is kept. */
    syntaxTrees: 200,
    /** The characters of such a text. */
    syntaxTreeText: 1000,
    /** The latest lists for which a function keeps its result. */
    lists: 4,
    /** The results of one long-lived rewriter. */
    rewrites: 500_000,
    /** Terms that are kept from one piece of work to the next. */
    lastingTerms: 200_000,
    /** The terms of a small migration, many of which the next can use. */
    stageTerms: 20_000,
    /** A longer migration forgets the terms that are only steps on the way, which would fill the memory. */
    operationsWithTerms: 30,
    /** A larger term is made anew and charged for, so that no single step of the tableau can be long. */
    tableauFormSize: 400,
    /** Answers of Z3. */
    solverAnswers: 20_000,
    /** Lists of the nodes that are worth passing to an action. */
    planRepresentatives: 200,
    /** Beginnings of plans that have been run. */
    planPrefixes: 20_000,
    /** Lists of the moves that may make a change. */
    planMoves: 300_000,
    /** Lists of the arguments that may make a change. */
    planLeads: 100_000,
    /** How long a verdict that is not used stays on disk. */
    verdictMilliseconds: 30 * 24 * 3600 * 1000,
  },

  /** Computing with concrete values. Past one of these, graphmig cannot tell. */
  values: {
    /** The items of `range()`. */
    rangeItems: 100_000n,
    /** How far from 1970 a date lies. */
    instantMilliseconds: 2e14,
    /** The characters of a text that is matched against a regular expression. */
    matchedText: 200,
    /** The steps of one search for the matches of a pattern. */
    matchSteps: 200_000,
    /** It may take this many more for each node of the graph. */
    matchStepsPerNode: 20,
    /** The days that are added to a date. */
    addedDays: 100_000,
    /** The cases into which the matches of one formula split. */
    joinBranches: 2000,
  },

  /** How much is spelt out. Past one of these, a coarser or a cheaper form stands in, which is still sound. */
  translation: {
    /** The bounds of a path that are spelt out hop by hop. */
    pathHops: 8,
    /** The items of a list that is spelt out item by item. */
    listItems: 8,
    /** MERGEs in a row whose matches are multiplied out. */
    multipliedMerges: 4,
    /** Strings of a migration that a computed label or type is compared with. */
    textsAsNames: 12,
    /** The keys that one statement takes from its own text. */
    literalKeys: 100_000,
    /** The labels of a `disjoint` rule that is written out pair by pair. */
    pairedLabels: 8,
    /** The text of a longer `disjoint` rule is slow to translate, and says no more than its list. */
    disjointLabels: 8,
  },

  /** The sizes of terms that regression looks into. */
  regression: {
    /** Above this, the meaning of an atom gets a name instead of being copied to each use. */
    inlinedSize: 80,
    /** In a larger formula, a shared part would be visited once for each way to it. */
    guardedSize: 2000,
    /** A larger condition is taken to show nothing about a node. */
    markedSize: 3000,
  },

  /** What a proof assumes and tries. Past one of these it may be missed, and is never wrong. */
  proofs: {
    /** Only the latest checks are assumed, or a long migration would burden each proof with all that came before. */
    checksAssumed: 16,
    /** A larger rule is taken to matter to every graph. */
    triggerSize: 5000,
    /**
     * The parts of an update's condition that are searched for labels. What is not found by then is taken as
     * possible.
     */
    conditionParts: 400,
    /** The kinds of earlier write that can have given a node one key. */
    keyWriters: 8,
    /** The keys under which one write is indexed. */
    keysOfWriter: 64,
    /** The size of a conditional value whose cases are listed. */
    keyValueSize: 3000,
    /** A goal with more cases is taken one case at a time. */
    casesTogether: 8,
    /** A rule may be broken for a few statements. After this many, a window ends even if that loses the rule. */
    windowWrites: 4,
    /** After a rule has failed at this many cuts in a row, Z3 is no longer asked whether it holds again. */
    vainCuts: 8,
    /** A late goal with more named parts is tangled, and is left to the proofs for long migrations. */
    definitions: 4,
    /** From this many statements that write, a migration counts as long. */
    longMigration: 16,
    /** After this many checks of a constraint have needed a new key, the migration is taken for seed data. */
    seedChecks: 5,
    /** The conditions that a proof is tried without. */
    minimisedConditions: 8,
    /**
     * Such tries that Z3 fails. One statement can need a condition for each of a hundred constraints, all for one
     * reason.
     */
    vainQuestions: 4,
  },

  /** Past one of these the tableau gives up, since Z3 is the better tool. */
  tableau: {
    /** The steps of one tableau. */
    steps: 12_000,
    /** The nodes, relationships and positions on one branch. */
    elements: 48,
    /** The guesses on one branch. */
    guessDepth: 250,
    /** A longer `or` is not weighed option by option. */
    optionsWeighed: 24,
    /** A bound on a number. Sums of such numbers are exact as floats too. */
    wholeNumber: 2 ** 50,
    /** A sum may share its parts, so that walking it as a tree would take for ever. */
    sumSize: 4000,
    /** The same for any other value. */
    walkedSize: 200,
    /** The values that are tried for each group of unknowns that share facts. */
    valueTries: 1500,
    /** The unknowns in such a group. */
    linkedUnknowns: 100,
  },

  /** What Z3 is told, and how long it is waited for. */
  solver: {
    /** A comparison of a count with a smaller number is spelt out with distinct witnesses. */
    countWitnesses: 4,
    /** The other counts that are related to each other by lemmas. */
    comparedCounts: 12,
    /** The known results of one function. */
    tabulatedCalls: 40,
    /** The numbers of a problem whose rounding to a float is spelt out. */
    roundingPoints: 16,
    /** For Z3 to start. */
    startMilliseconds: 120_000,
    /** For Z3 to notice its own timeout, which spares a restart. */
    graceMilliseconds: 300,
    /** The sets of nodes that an induction is tried on. */
    inductionSets: 10,
    /** The paths that lemmas relate to each other. */
    comparedPaths: 4,
    /** A model's value that lies further from 1970 is not taken for a date. */
    instantMilliseconds: 1e14,
  },

  /** Whether the numbers of a finite graph add up. Past one of these, Z3's other methods are quicker. */
  counting: {
    /** The classes of nodes that are counted. */
    classes: 300,
    /** Classes are split further only while they stay this few. */
    fineClasses: 24,
    /** The kinds of pairs between them. */
    pairKinds: 200,
    /** The lines of one linear problem. */
    lines: 1000,
    /** The linear problems that are solved in turn. */
    rounds: 12,
  },

  /** The search for counterexamples. Past one of these, one may be missed. */
  search: {
    /** The nodes in the first round of the search. */
    smallNodes: 3,
    /** The nodes in the second, unless a rule counts higher. */
    largeNodes: 7,
    /** The nodes of a database that is only an example. */
    exampleNodes: 5,
    /** The nodes of a graph that the reasoner builds. */
    reasonerNodes: 400,
    /** The relationships of one type between two nodes. */
    parallelRelationships: 128,
    /** Further layers of a choice's details are too long to expand, and the interpreter makes up for them. */
    detailLayers: 1,
    /** The values of a problem near which others are tried. */
    namedValues: 8,
    /** The characters of a text that is made up for a function to cut. */
    cutText: 300,
    /** The arguments on which one function is worked out. */
    argumentCombinations: 1200,
    /** The small changes that are tried on a near miss. */
    mutations: 600,
    /** The nodes and relationships of a database that is changed so. */
    mutatedEntities: 14,
    /** A longer migration is run in two orders only, since a run row by row copies the graph for each statement. */
    operationsInAllOrders: 100,
    /** The checks of one rule that may fail or stay undecided. Those after the first may give a smaller counterexample. */
    retries: 3,
    /** The checks of a rule that are tried after it has failed, counting those that pass. */
    checksAfterFailure: 24,
    /** Every database that is tried has fewer nodes, however high the rules count. */
    countedNodes: 40,
    /** A larger sum or conditional is not searched for counts, since shared parts would be walked again and again. */
    countSize: 5000,
    /** A smaller bound is searched as it is, and not scaled down. */
    leastScaledBound: 24,
    /** A database that is grown to a larger bound is too slow to run. */
    scaledBound: 10_000,
    /** The nodes of a database that is then grown to a large bound. */
    scaledNodes: 5,
    /** The near misses that are changed in the hope of a failure. */
    mutatedMisses: 6,
    /** The realistic values that are tried in one place of a counterexample. */
    realisticValues: 4,
  },

  /** Fixes, warnings and `init`. Past one of these, the advice is not given. */
  advice: {
    /** The edits that make up one fix. */
    editsInFix: 4,
    /** The edits that are tried for one migration. */
    editsTried: 120,
    /** The characters of a rule that a fix proposes. */
    requirementText: 300,
    /** Only the first statements of a long migration are tested for never matching. */
    statementsProvedIdle: 6,
    /** For the questions of `schema check` that only shorten a list, or add advice. */
    secondsOnRules: 3,
    /** How deep `init` looks for migrations. */
    initFolderDepth: 8,
    /** The rules that `init` suggests. */
    initSuggestions: 8,
    /** The edits that get a proof. One about paths that fails takes far longer than any other. */
    editsJudged: { usual: 8, withPaths: 1 },
  },

  /** Formulas as Cypher. Past one of these, a live check is `unknown` or less exact. */
  queries: {
    /** The characters of one query. */
    text: 60_000,
    /** The flat joins that one formula splits into. */
    branches: 32,
    /** The variables inside the step of a path. */
    pathVariables: 16,
    /** To rid a formula of its choices, in rewrites. */
    boundingSteps: 200_000,
    /** How deep choices inside choices are spelt out. */
    choiceDepth: 3,
    /** The queries for one rule. Neo4j takes longer to plan more than a rehearsal would take. */
    searches: 40,
    /** The MATCHes in one query, for the same reason. */
    matches: 30,
    /** The same, counting the splits that cannot be avoided. */
    forcedBranches: 256,
  },

  /** Talking to a database. */
  live: {
    /** To connect. */
    connectMilliseconds: 15_000,
    /** The rows that are kept of one result. A migration may return all that it has written. */
    rows: 100_000,
    /** One wait for another deploy's lock. */
    lockMilliseconds: 2000,
    /** The waits for that lock, and the tries to create its constraint while another deploy does so too. */
    lockTries: 5,
    /** For a proof that spares `preflight` a query. */
    proofSeconds: 5,
    /** The orders in which a counterexample is built, until Neo4j takes the failing one. */
    replayOrders: 24,
    /** The nodes that one query asks about when a graph is copied. */
    nodesPerPage: 5_000,
  },

  /** What `schema infer` believes. */
  inference: {
    /** The nodes that tell whether a property has few values. */
    sampledNodes: 2000,
    /** The values that a proposed rule lists. */
    allowedValues: 8,
    /** A set of values is believed if each is seen this many times on average. */
    leastRepeats: 10,
    /** A rule with more exceptions than this share is a coincidence, not a near miss. */
    exceptionShare: 0.05,
    /** The cycles that are counted as exceptions. */
    cyclesCounted: 1000,
    /** The kinds that one query counts. */
    talliedKinds: 10_000,
  },

  /** The search for plans. */
  plans: {
    /** The steps of a plan that is grown by repair. Its gaps must fit in an integer. */
    repairedSteps: 29,
    /** A property is worth a lookup if at most this many share a value. */
    namesakes: 4,
    /** The ways to fit an action's arguments to one change. */
    alternatives: 64,
    /** The nodes with one value that are tried one by one. */
    holders: 32,
    /** The numbers whose differences are tried as arguments. */
    combinedNumbers: 12,
    /** A database may hold some of the new values already, from plans that were committed. */
    spareValues: 500,
    /** On a larger graph a plan is run in two orders only, since the others would take longer than the search did. */
    nodesInAllOrders: 60,
    /** The nodes that are read from a live graph. */
    liveNodes: 300_000,
    /** Where more values than this repeat, none is taken for a name. */
    sharedValues: 10_000,
  },

  /** `progress` and `query`. */
  partlyKnown: {
    /** The atoms and connectives of a fact. Each change that it depends on in both directions can double them. */
    factSize: 20_000,
    /** The cases of which changes took place. */
    factCases: 5000,
    /** The placeholders for each stored node. With more, a deeper try takes long and seldom helps. */
    gapsPerNode: 12,
    /** The flat patterns that one query or rule splits into. */
    patterns: 256,
    /** The alternatives of a query's comparisons that are classified. */
    alternatives: 256,
    /** What the chase may add: this much for each stored node, and this much besides. */
    additions: { each: 20, besides: 20_000 },
    /** How much deeper than the query each try goes. */
    extraDepths: [0, 1, 2, 4, 7],
    /** The unknowns of a problem whose values are guessed before Z3 is asked. */
    guessedUnknowns: 8,
    /** The guesses for one such problem. */
    guesses: 150,
    /** The cases into which one problem about values splits. */
    valueCases: 200,
  },

  /** How much a message or a report shows. */
  shown: {
    /** The matches that break a rule. */
    offenders: 5,
    /** The exceptions to a proposed rule. */
    exceptions: 3,
    /** What a syntax error lists as expected. */
    expectedTokens: 6,
    /** The items of a stored list. */
    listItems: 5,
    /** The characters of a stored value. */
    valueText: 80,
    /** The keys or names in the words of a condition. */
    conditionItems: 3,
    /** The lines of an excerpt. */
    excerptLines: 6,
    /** The characters of such a line. */
    excerptWidth: 160,
    /** The characters of a database and what becomes of it, side by side. */
    sideBySideWidth: 116,
    /** Of more migrations than this, only those that need attention are listed. */
    migrations: 40,
    /** The assumptions of one migration. */
    assumptions: 8,
    /** The findings that Markdown gives in full. Forges cut a comment off at some 65,000 characters. */
    markdownFindings: 10,
    /** The items of a list in Markdown. */
    markdownItems: 40,
    /** The characters of a line in a picture. */
    pictureText: 36,
    /** What `query --why-not` adds to the graph. */
    additions: 40,
    /** The slowest migrations and calls of Z3. */
    slowest: 10,
    /** A graph of more lines is cut. */
    graphLines: 30,
    /** It is cut to fewer, so that what is left out is worth a line. */
    graphLinesWhenCut: 25,
  },
};
