// Cypher 5 and 25, with the older forms found in long histories. ast.ts describes the result.
// Cypher reserves no words, so keywords are tried first and fall back to names.
// Tokens consume the white space that follows them.
// In Peggy, `@x` makes x the result, `$x` is the text of x, `x|1.., y|` is a list of x with y between, and `&x` and
// `!x` look ahead. A part that is left out is null, which `given` turns into undefined.

{{
const { typeNamed, unescapeString, unescapeName, flattenPath, chainComparisons, chainConnectives, setItemFor, foldLabel, spellingOfLabels } = require('./syntax-actions');
const { braced, conditional, inSequence, periodicCommit, single } = require('./query-forms');
const { graphTypeCommand } = require('./graph-types');

const given = (value) => value ?? undefined;
const literal = (value) => ({ kind: 'literal', value });
const not = (operand) => ({ kind: 'not', operand });
const negatedIf = (negated, expression) => (negated ? not(expression) : expression);
const leftToRight = (kind, head, tail) => tail.reduce((left, [operator, right]) => ({ kind, operator, left, right }), head);
// `form` is one of ast.ts's Form, or false.
const marked = (form, node) => (form ? { ...node, form } : node);
const labelGroup = (kind, operands) => (operands.length === 1 ? operands[0] : { kind, operands });
const keepAll = { kind: 'with', distinct: false, star: true, items: [], orderBy: [] };
}}

{
const span = () => ({ at: offset(), end: offset() + text().trimEnd().length });
const matching = (patterns, where) => ({ kind: 'match', optional: false, patterns, where: given(where), ...span() });
const collecting = (match, expression) => {
  const items = [{ name: 'item', expression, aliased: true, at: offset() }];
  return { kind: 'subquery', mode: 'collect', isComprehension: true, query: single([match, { ...keepAll, kind: 'return', star: false, items, ...span() }]) };
};
const call = (name, args) => ({ kind: 'call', name, args, distinct: false, at: offset() });
const integer = (value) => (BigInt.asIntN(64, value) === value ? literal(value) : error('the integer is too large'));
const checkOwner = (keys, target) => {
  const stray = keys.find(({ variable }) => variable !== target.variable);
  if (stray) error(`the variable \`${stray.variable}\` is not defined`, stray.where);
};
// Reports a SyntaxError of the action at the text being parsed.
const attempt = (action) => {
  try {
    return action();
  } catch (cause) {
    if (cause instanceof SyntaxError) error(cause.message);
    throw cause;
  }
};
}

// Entry points

Statement = _ Option* database:(USE @QualifiedName !"(")? body:(ReadOnly / SchemaCommand / GraphType / Administration / Obsolete / PeriodicCommit / Query)
    { return database ? { ...body, database } : body; }
WholeExpression = _ @Expression
WholePatterns = _ @Patterns
WholeType = _ @Type

Option = CYPHER ([0-9.]+ _)? (Name "=" _ [a-zA-Z0-9_.]+ _)* / PROFILE
ReadOnly = (SHOW / EXPLAIN) .* { return { kind: 'readOnly' }; }
PeriodicCommit = USING PERIODIC COMMIT size:Digits? query:Query { return marked('periodic-commit', periodicCommit(query, size)); }
Obsolete = (START Name "=" / CREATE UNIQUE (Name "=" _)? "(") .* { return { kind: 'unmodelled', what: 'START or CREATE UNIQUE' }; }

// These leave the graph alone, unless they take the whole database away.
Administration
  = words:$((DROP / CREATE OR REPLACE) COMPOSITE? DATABASE / (CREATE / DROP) CONSTRAINT &"$") .*
    { const command = words.trim().replace(/\s+/g, ' ').toUpperCase();
      return { kind: 'unmodelled', what: command.endsWith('CONSTRAINT') ? `${command} with a parameter for its name` : command }; }
  / object:(AdministrationVerb @AdministrationObject !("=" / GRAPH) / PrivilegeVerb) .*
    { return { kind: 'readOnly', needsEnterprise: /^(ROLE|ALIAS|COMPOSITE|GRANT|DENY|REVOKE)$/.test(object) }; }
AdministrationVerb = CREATE (OR REPLACE)? / DROP / w:Word &{ return /^(ALTER|RENAME|START|STOP|ENABLE|TERMINATE|DEALLOCATE|REALLOCATE|DRYRUN)$/.test(w); }
AdministrationObject = @w:Word &{ return /^(USER|ROLE|IMMUTABLE|DATABASES?|COMPOSITE|ALIAS|SERVER|CURRENT|TRANSACTIONS?|(DE|RE)ALLOCATE)$/.test(w); }
PrivilegeVerb = @w:Word &{ return /^(GRANT|DENY|REVOKE)$/.test(w); }

// Schema commands

SchemaCommand
  = CREATE CONSTRAINT name:SchemaName? ifNotExists:IfNotExists word:(@FOR &(SchemaTarget REQUIRE) / ON / FOR &(SchemaTarget ASSERT) { return 'ON'; }) definition:ConstraintBody Options?
    { return marked(word === 'ON' ? 'assert-constraint' : 'require-constraint', { kind: 'createConstraint', name: given(name), ifNotExists, definition }); }
  / DROP CONSTRAINT ON definition:ConstraintBody { return { kind: 'dropConstraint', ifExists: false, definition, form: 'assert-constraint' }; }
  / DROP CONSTRAINT name:Name ifExists:IfExists { return { kind: 'dropConstraint', name, ifExists }; }
  / CREATE INDEX ON coverage:OldCoverage { return { kind: 'createIndex', ifNotExists: true, indexType: 'RANGE', coverage, form: 'index-on-label' }; }
  / CREATE type:IndexType? INDEX name:(SchemaName / Parameter { return null; })? ifNotExists:IfNotExists FOR coverage:IndexBody Options?
    { if (/TEXT|POINT/.test(type) && coverage?.keys.length > 1) error(`a ${type} index takes one property`);
      const isBtree = type === 'BTREE';
      return marked(isBtree && 'btree-index', { kind: 'createIndex', name: given(name), ifNotExists, indexType: !type || isBtree ? 'RANGE' : type, coverage }); }
  / DROP INDEX ON coverage:OldCoverage { return { kind: 'dropIndex', ifExists: false, coverage, form: 'index-on-label' }; }
  / DROP INDEX name:Name ifExists:IfExists { return { kind: 'dropIndex', name, ifExists }; }

SchemaName = !((FOR / ON) "(" / IF NOT) @Name
IfNotExists = found:(IF NOT EXISTS)? { return found !== null; }
IfExists = found:(IF EXISTS)? { return found !== null; }
Options = OPTIONS (MapLiteral / Parameter)
IndexType = w:Word &{ return /^(RANGE|BTREE|TEXT|POINT|LOOKUP|FULLTEXT|VECTOR)$/.test(w); } { return w; }
OldCoverage = ":" _ label:Name "(" _ keys:Name|1.., Comma| ")" _ { return { entity: 'node', label, keys }; }

SchemaTarget
  = "(" _ ")" _ ("<" _)? "-" _ "[" _ variable:Name labels:TargetLabels "]" _ "-" _ (">" _)? "(" _ ")" _
    { return { entity: 'relationship', variable, labels }; }
  / "(" _ variable:Name labels:TargetLabels ")" _ { return { entity: 'node', variable, labels }; }
TargetLabels = names:(":" _ @Name|1.., "|" _|)? { return names ?? []; }
SchemaKey = variable:Name "." _ key:Name { return { variable, key, where: location() }; }
SchemaKeys = "(" _ @SchemaKey|1.., Comma| ")" _ / key:SchemaKey { return [key]; }

IndexBody
  = target:SchemaTarget ON EACH "[" _ keys:SchemaKey|1.., Comma| "]" _ { checkOwner(keys, target); }
  / SchemaTarget ON EACH? FunctionCall { return undefined; }
  / target:SchemaTarget ON keys:SchemaKeys (WITH ListLiteral)?
    { checkOwner(keys, target);
      if (target.labels.length !== 1) error('an index is for exactly one label or relationship type');
      return { entity: target.entity, label: target.labels[0], keys: keys.map(({ key }) => key) }; }

ConstraintBody = target:SchemaTarget (REQUIRE / ASSERT) body:(EXISTS keys:SchemaKeys { return [keys, { requirement: 'exists' }]; } / SchemaKeys Requirement) {
    const [keys, { of, ...requirement }] = body;
    if (of && of !== target.entity) error(`the constraint is for a ${target.entity}, and says ${of}`);
    checkOwner(keys, target);
    if (target.labels.length !== 1) error('a constraint is for exactly one label or relationship type');
    if (keys.length > 1 && /exists|type/.test(requirement.requirement)) error('this kind of constraint takes one property');
    return { entity: target.entity, label: target.labels[0], keys: keys.map(({ key }) => key), ...requirement };
  }
Requirement
  = IS of:(NODE { return 'node'; } / (RELATIONSHIP / REL) { return 'relationship'; })? requirement:(UNIQUE { return 'unique'; } / KEY { return 'key'; })
    { return { requirement, of }; }
  / IS NOT NULL { return { requirement: 'exists' }; }
  / (IS? "::" _ / IS TYPED) type:Type { return { requirement: 'type', type }; }

// Graph types

GraphType = ALTER CURRENT GRAPH TYPE operation:(SET / ADD / ALTER / DROP) "{" _ entries:GraphTypeEntry|.., Comma| "}" _
    { return attempt(() => graphTypeCommand(operation, entries)); }
GraphTypeEntry
  = CONSTRAINT name:SchemaName? FOR definition:ConstraintBody Options? { return { name: given(name), definition }; }
  / CONSTRAINT name:Name { return { name }; }
  / source:ElementEnd "-" _ "[" _ Name? ":" _ label:Name Implies properties:PropertyTypes? "]" _ "->" _ target:ElementEnd keys:ElementKey*
    { return { entity: 'relationship', label, source, target, implied: [], properties: properties ?? [], keys }; }
  / "(" _ alias:Name? ":" _ label:Name Implies implied:(":" _ @Name|1.., [&:] _|)? properties:PropertyTypes? ")" _ keys:ElementKey*
    { return { entity: 'node', label, alias: given(alias), implied: implied ?? [], properties: properties ?? [], keys }; }
Implies = "=>" _ / IMPLIES
ElementEnd = "(" _ alias:Name? label:(":" _ @Name Implies?)? ")" _ { return { alias: given(alias), label: given(label) }; }
PropertyTypes = "{" _ @PropertyType|.., Comma| "}" _
PropertyType = key:Name ("::" _ / TYPED)? type:Type own:(@Requirement Options?)? { return { key, type, requirement: own?.requirement }; }
ElementKey = REQUIRE keys:SchemaKeys own:Requirement Options? { return { keys: keys.map(({ key }) => key), requirement: own.requirement, type: own.type }; }

// Types

Type = parts:TypePart|1.., "|" _| { return { options: parts.flatMap((part) => part.options), nullable: parts.some((part) => part.nullable) }; }
TypePart = base:Nullability suffixes:((LIST / ARRAY) @NotNull?)*
    { return suffixes.reduce((items, notNull) => ({ options: [{ name: 'LIST', items }], nullable: !notNull }), base); }
Nullability = type:BaseType notNull:NotNull? { return notNull ? { ...type, nullable: false } : type; }
NotNull = NOT NULL / "!" !"=" _
BaseType "a type"
  = (LIST / ARRAY) "<" _ items:Type ">" _ { return { options: [{ name: 'LIST', items }], nullable: true }; }
  / VECTOR ("<" [^>]* ">" _)? ("(" [^)]* ")" _)? { return { options: [{ name: 'VECTOR' }], nullable: true }; }
  / ANY VALUE? "<" _ @Type ">" _
  / words:TypeWords { return typeNamed(words); }
// The longest run of words that names a type.
TypeWords
  = @w:Word|4| &{ return typeNamed(w); }
  / @w:Word|3| &{ return typeNamed(w); }
  / @w:Word|2| &{ return typeNamed(w); }
  / @w:Word|1| &{ return typeNamed(w); }

// Clauses

Query = parts:(Conditional / Union)|1.., NEXT| { return marked(parts.length > 1 && 'cypher-25', inSequence(parts)); }
Conditional = cases:ConditionalCase+ otherwise:(ELSE @QueryPart)? { return marked('cypher-25', conditional(cases, otherwise, span())); }
ConditionalCase = WHEN when:Expression THEN body:QueryPart { return { when, body }; }
QueryPart = "{" _ query:Query "}" _ { return braced(marked('cypher-25', query), span()); } / Clause+
Union = head:QueryPart tail:(UNION @(ALL { return false; } / DISTINCT? { return true; }) @QueryPart)* {
    if (tail.some(([distinct]) => distinct !== tail[0][0])) error('UNION and UNION ALL cannot be mixed');
    return { kind: 'query', branches: [head, ...tail.map(([, clauses]) => clauses)], distinct: tail[0]?.[0] ?? false };
  }

Clause = clause:ClauseBody { return { ...clause, ...span() }; }
ClauseBody
  = optional:OPTIONAL? MATCH repeatable:MatchMode? patterns:Patterns hints:Hint* where:Where?
    { return marked(repeatable !== null && 'cypher-25', { kind: 'match', optional: optional !== null, patterns, where: given(where), repeatable: repeatable ?? false, hints: hints.length > 0 ? hints.flat() : undefined }); }
  / (CREATE / INSERT) patterns:Patterns { return { kind: 'create', patterns }; }
  / MERGE pattern:Path actions:(ON @(CREATE { return 'create'; } / MATCH { return 'match'; }) SET @SetItems)* {
      const on = (event) => actions.filter(([each]) => each === event).map(([, items]) => items);
      return { kind: 'merge', pattern, onCreate: on('create'), onMatch: on('match') };
    }
  / SET items:SetItems { return { kind: 'set', items }; }
  / REMOVE items:RemoveItem|1.., Comma| { return { kind: 'remove', items }; }
  / detach:(DETACH { return true; } / NODETACH { return false; })? DELETE targets:Expressions { return { kind: 'delete', detach: detach ?? false, targets }; }
  / WITH projection:Projection where:Where? { return { kind: 'with', ...projection, where: given(where) }; }
  / RETURN projection:Projection { return { kind: 'return', ...projection }; }
  / UNWIND list:Expression AS variable:Name { return { kind: 'unwind', list, variable }; }
  / FOR variable:Name IN list:Expression { return { kind: 'unwind', list, variable, form: 'cypher-25' }; }
  / FOREACH "(" _ variable:Name IN list:Expression "|" _ body:Clause+ ")" _ { return { kind: 'foreach', variable, list, body }; }
  / optional:OPTIONAL? CALL imports:Imports? "{" _ query:Query "}" _ batching:Batching?
    { return marked(batching?.form, { kind: 'callSubquery', optional: optional !== null, imports: given(imports), query, batching: given(batching) }); }
  / optional:OPTIONAL? CALL name:QualifiedName args:("(" _ list:Expressions? ")" _ { return list ?? []; })? yields:(YIELD @(Star / Yield|1.., Comma|))? where:Where?
    { return { kind: 'callProcedure', optional: optional !== null, name, args: args ?? [], hasNoBrackets: args === null, yields: yields ?? [], where: given(where) }; }
  / LOAD CSV headers:(WITH HEADERS)? FROM source:Expression AS variable:Name (FIELDTERMINATOR String)?
    { return { kind: 'loadCsv', headers: headers !== null, source, variable }; }
  / USE graph:$(FunctionCall / QualifiedName) { return { kind: 'use', graph: graph.trim() }; }
  / FINISH { return { kind: 'finish' }; }
  / FILTER WHERE? where:Expression { return { ...keepAll, where, form: 'cypher-25' }; }
  / LET items:LetItem|1.., Comma| { return { ...keepAll, items, form: 'cypher-25' }; }
  / orderBy:OrderBy skip:Skip? limit:Limit? { return { ...keepAll, orderBy, skip: given(skip), limit: given(limit) }; }
  / skip:Skip limit:Limit? { return { ...keepAll, skip, limit: given(limit) }; }
  / limit:Limit { return { ...keepAll, limit }; }

Where = WHERE @Expression
LetItem = name:Name "=" _ expression:Expression { return { name, expression, aliased: true, at: offset() }; }
Star = "*" _ { return '*'; }
Imports = "(" _ @(Star / Name|.., Comma|) ")" _
Yield = column:Name variable:(AS @Name)? { return { column, variable: variable ?? column }; }
MatchMode = REPEATABLE Word BINDINGS? { return true; } / DIFFERENT Word BINDINGS? { return false; }
Hint
  = USING IndexType? INDEX (SEEK &(Name ":"))? variable:Name ":" _ label:Name "(" _ keys:Name|1.., Comma| ")" _ { return { variable, label, keys }; }
  / USING SCAN variable:Name ":" _ label:Name { return { variable, label, keys: [] }; }
  / USING JOIN ON names:Name|1.., Comma| { return names.map((variable) => ({ variable, keys: [] })); }

Batching = IN concurrent:((!CONCURRENT Expression)? CONCURRENT)? TRANSACTIONS settings:BatchSetting*
    { return Object.assign({ concurrent: concurrent !== null, onError: 'FAIL' }, ...settings); }
BatchSetting
  = OF size:Expression (ROWS / ROW) { return { size }; }
  / ON ERROR RETRY (FOR? !THEN Expression Seconds)? onError:(THEN @OnError)? { return { onError: onError ?? 'FAIL', form: 'retry-on-error' }; }
  / ON ERROR onError:OnError { return { onError }; }
  / REPORT STATUS AS status:Name { return { status }; }
OnError = @w:Word &{ return /^(FAIL|CONTINUE|BREAK)$/.test(w); }
Seconds = w:Word &{ return /^SEC(ONDS?)?$/.test(w); }

Projection = distinct:Distinct? list:Items paging:Paging { return { distinct: distinct ?? false, ...list, ...paging }; }
Distinct = DISTINCT !(AS / ",") { return true; } / ALL !(AS / [,(]) &Expression { return false; }
Items
  = Star items:(Comma @Item)* { return { star: true, items }; }
  / items:Item|1.., Comma| { return { star: false, items }; }
Item = shown:(expression:Expression { return { expression, source: text().trim() }; }) alias:(AS @Name)? {
    const { expression, source } = shown;
    const own = expression.kind === 'mapProjection' ? expression.subject : expression;
    return { name: alias ?? (own.kind === 'variable' ? own.name : source), expression, aliased: alias !== null || own.kind === 'variable', at: offset() };
  }
OrderBy = ORDER BY @SortKey|1.., Comma|
Skip = (SKIP / OFFSET) @Expression
Limit = LIMIT @Expression
Paging = orderBy:OrderBy? skip:Skip? limit:Limit?
    { return { orderBy: orderBy ?? [], skip: given(skip), limit: given(limit) }; }
SortKey = expression:Expression direction:(@w:Word &{ return /^(ASC|DESC)(ENDING)?$/.test(w); })?
    { return { expression, descending: direction?.startsWith('DESC') ?? false }; }

SetItems = SetItem|1.., Comma|
SetItem
  = target:Variable labels:WrittenLabels { return { kind: 'setLabels', target, labels, present: true }; }
  / target:Variable "+=" _ value:Expression { return { kind: 'setAll', target, replace: false, value }; }
  / target:Variable "=" _ value:Expression { return { kind: 'setAll', target, replace: true, value }; }
  / place:Postfix "=" _ value:Expression { return attempt(() => setItemFor(place, value)); }
RemoveItem
  = target:Variable labels:WrittenLabels { return { kind: 'setLabels', target, labels, present: false }; }
  / place:Postfix { return attempt(() => setItemFor(place, literal(null))); }
WrittenLabels = (":" _ / IS) labels:(DynamicLabel / NamedLabel)|1.., ":" _| { return labelGroup('allLabels', labels); }

// Patterns

Patterns = Path|1.., Comma|
Path = variable:(@Name "=" _)? path:(ShortestPath / SelectedPath) { return { ...path, variable: given(variable) }; }
ShortestPath = w:Word &{ return /^(ALL)?SHORTESTPATHS?$/.test(w); } "(" _ path:SelectedPath ")" _ { return { ...path, exotic: 'shortestPath' }; }
SelectedPath = selector:Selector? parts:PathParts { return attempt(() => flattenPath(parts, selector !== null)); }
Selector = (w:Word &{ return /^(ANY|ALL|SHORTEST|PATHS?|GROUPS?|WALK|TRAIL|ACYCLIC|SIMPLE)$/.test(w); } / Digits / Parameter)+
PathParts = head:PathFactor tail:(Relationship PathFactor / PathFactor)* { return [head, ...tail.flat()]; }
PathFactor = Node / Group
Group = "(" _ path:Path where:Where? ")" _ length:Quantifier? { return { kind: 'group', path, where: given(where), length: given(length) }; }

Node = "(" _ element:Element ")" _ { return { kind: 'node', ...element, at: offset() }; }
Element = variable:ElementVariable? labels:Labels? properties:(MapLiteral / Parameter)? where:Where?
    { return { variable: given(variable), labels: given(labels), properties: given(properties), where: given(where) }; }
ElementVariable = !(WHERE !([:)\]{] / IS) Expression [)\]]) !(IS !(WHERE / IS) LabelOr) @Name

Relationship = left:("<" _)? "-" _ detail:("[" _ @RelationshipDetail "]" _)? "-" _ right:(">" _)? repeat:Quantifier? {
    let direction = 'either';
    if (left && !right) direction = 'left';
    if (right && !left) direction = 'right';
    return { kind: 'relationship', ...detail, direction, length: repeat ?? detail?.length, at: offset() };
  }
RelationshipDetail = variable:ElementVariable? labels:Labels? length:Length? properties:(MapLiteral / Parameter)? where:Where? {
    const isOld = labels?.hasColonAfterBar && (variable || length || properties);
    return marked(isOld && 'colon-alternatives', { variable: given(variable), labels: given(labels), length: given(length), properties: given(properties), where: given(where) });
  }
Length
  = "*" _ min:Digits? ".." _ max:Digits? { return { min: min ?? 1, max: max ?? Infinity }; }
  / "*" _ exact:Digits? { return { min: exact ?? 1, max: exact ?? Infinity }; }
Quantifier
  = "+" _ { return { min: 1, max: Infinity }; }
  / "*" _ { return { min: 0, max: Infinity }; }
  / "{" _ min:Digits? Comma max:Digits? "}" _ { return { min: min ?? 0, max: max ?? Infinity }; }
  / "{" _ exact:Digits "}" _ { return { min: exact, max: exact }; }

Labels = (":" !":" _ / IS !(NULL / NOT)) labels:LabelOr { return labels.kind === 'label' ? labels : { ...labels, ...spellingOfLabels(text()) }; }
LabelOr = operands:LabelAnd|1.., "|" !"|" _ (":" _)?| { return labelGroup('someLabel', operands); }
LabelAnd = operands:LabelNot|1.., [&:] !":" _| { return labelGroup('allLabels', operands); }
LabelNot
  = "!" _ operand:LabelNot { return { kind: 'notLabel', operand }; }
  / "%" _ { return { kind: 'anyLabel' }; }
  / "(" _ @LabelOr ")" _
  / DynamicLabel
  / NamedLabel
NamedLabel = name:Name { if (name === '') error('a label or type cannot be empty'); return { kind: 'label', name }; }
DynamicLabel = "$" any:(ANY { return true; } / ALL? { return false; }) "(" _ expression:Expression ")" _
    { return foldLabel({ kind: 'dynamicLabel', mode: any ? 'any' : 'all', expression }); }

// Expressions, loosest first

Expressions = Expression|1.., Comma|
Expression = head:Xor tail:(OR Xor)* { return chainConnectives(head, tail); }
Xor = head:And tail:(XOR And)* { return chainConnectives(head, tail); }
And = head:Not tail:(AND Not)* { return chainConnectives(head, tail); }
// Any number of NOTs says what one or two do.
Not
  = nots:NOT|3..| operand:Comparison { return nots.length % 2 === 1 ? not(operand) : not(not(operand)); }
  / NOT operand:Not { return not(operand); }
  / Comparison
Comparison = head:Predicate tail:(Comparator Predicate)* { return chainComparisons(head, tail); }
Comparator "an operator" = @$("<>" / "!=" / "<=" / ">=" / "<" / ">" / "=" !"~") _
Predicate = head:Sum tests:Test* { return marked(tests.length > 1 && 'chained-tests', tests.reduce((operand, test) => test(operand), head)); }
Test
  = operator:TestOperator right:Sum { return (left) => ({ kind: 'operator', operator, left, right }); }
  / IS negated:NOT? NULL { return (operand) => negatedIf(negated, { kind: 'isNull', operand }); }
  / negated:(IS @NOT? ("::" _ / TYPED) / "::" _ { return null; }) type:Type { return (operand) => negatedIf(negated, { kind: 'isType', operand, type }); }
  / IS negated:NOT? form:(@w:Word &{ return /^NFK?[CD]$/.test(w); })? NORMALIZED { return (operand) => negatedIf(negated, call('isnormalized', [operand, literal(form ?? 'NFC')])); }
  / IS negated:NOT? LABELED? labels:TestedLabels { return (subject) => negatedIf(negated, { kind: 'hasLabels', subject, labels }); }
TestOperator "an operator" = "=~" _ { return '=~'; } / IN / CONTAINS / STARTS WITH { return 'STARTS WITH'; } / ENDS WITH { return 'ENDS WITH'; }
Sum = head:Product tail:(SumOperator Product)* { return leftToRight('operator', head, tail); }
SumOperator "an operator" = @$("||" / "+" !"=" / "-") _
Product = head:Power tail:(ProductOperator Power)* { return leftToRight('operator', head, tail); }
ProductOperator "an operator" = @[*/%] _
Power = head:Signed tail:(PowerOperator Signed)* { return leftToRight('operator', head, tail); }
PowerOperator "an operator" = @"^" _
Signed
  = !("-" _ [0-9.]) "-" _ right:Signed { return { kind: 'operator', operator: '*', left: literal(-1n), right }; }
  / "+" _ @Signed
  / subject:Postfix labels:(":" !":" _ @TestedLabels)? { return labels ? { kind: 'hasLabels', subject, labels } : subject; }

// In `[x IN list WHERE x:A | x.name]` the bar ends the test. A name after it is a label only if no expression or
// clause could start with it.
TestedLabels = operands:LabelAnd|1.., "|" !"|" _ !(Clause / Name [.([{+*/\]])| { return labelGroup('someLabel', operands); }

Postfix = head:Atom steps:PostfixStep* { return steps.reduce((subject, step) => ({ ...step, subject }), head); }
PostfixStep
  = "." !"." _ key:Name { return { kind: 'property', key }; }
  / "[" _ ".." _ to:Expression "]" _ { return { kind: 'slice', to }; }
  / "[" _ index:Expression rest:(".." _ Expression?)? "]" _ { return rest ? { kind: 'slice', from: index, to: given(rest[2]) } : { kind: 'index', index }; }

// The commonest atom comes first, so that it need not fail all the others.
Atom
  = !Constant !CASE @Variable !([({] / ("." _ Name)+ "(")
  / Number
  / value:String { return literal(value); }
  / Parameter
  / &"[" @(ListComprehension / PatternComprehension / ListLiteral)
  / OldParameter
  / MapLiteral
  / &"(" @(PatternPredicate / "(" _ @Expression ")" _)
  / Constant
  / Case
  / SubqueryExpression
  / SpecialCall
  / FunctionCall
  / MapProjection
  / Variable

Constant = w:Word !(("." _ Name)* "(") &{ return /^(TRUE|FALSE|NULL|NAN|INF|INFINITY)$/.test(w); }
    { return literal({ TRUE: true, FALSE: false, NULL: null, NAN: NaN, INF: Infinity, INFINITY: Infinity }[w]); }
Variable = name:Name { return { kind: 'variable', name, at: offset() }; }
Parameter "a parameter" = "$" name:(Name / @$[0-9]+ _) { return { kind: 'parameter', name, at: offset() }; }
OldParameter = "{" _ name:Name "}" _ { return { kind: 'parameter', name, at: offset(), form: 'braced-parameter' }; }
ListLiteral = "[" _ items:Expressions? "]" _ { return { kind: 'list', items: items ?? [] }; }
MapLiteral = "{" _ entries:MapEntry|.., Comma| "}" _ { return { kind: 'map', entries }; }
MapEntry = key:Name ":" _ value:Expression { return { key, value }; }

MapProjection = subject:Variable "{" _ parts:ProjectedEntry|.., Comma| "}" _ {
    const entries = parts.filter((part) => part !== '*').map(({ key, value }) => ({ key, value: value ?? { kind: 'property', subject, key } }));
    return { kind: 'mapProjection', subject, all: parts.includes('*'), entries };
  }
ProjectedEntry = "." _ @Star / "." _ key:Name { return { key }; } / MapEntry / value:Variable { return { key: value.name, value }; }

ListComprehension = "[" _ source:IterationSource map:("|" _ @Expression)? "]" _ { return { kind: 'iteration', mode: 'list', ...source, map: given(map) }; }
IterationSource = variable:Name IN list:Expression where:Where? { return { variable, list, where: given(where) }; }
PatternComprehension = "[" _ variable:(@Name "=" _)? path:Chain where:Where? "|" _ expression:Expression "]" _
    { return collecting(matching([{ ...path, variable: given(variable) }], where), expression); }
Chain = head:Node tail:(Relationship Node)+ { return flattenPath([head, ...tail.flat()], false); }
PatternPredicate = path:Chain { return { kind: 'subquery', mode: 'exists', bare: true, query: single([matching([path])]) }; }

SubqueryExpression = mode:(EXISTS / COUNT / COLLECT) "{" _ query:(@Query "}" _ / patterns:Patterns where:Where? "}" _ { return single([matching(patterns, where)]); })
    { return { kind: 'subquery', mode: mode.toLowerCase(), query }; }

Case = CASE subject:(!WHEN @Expression)? branches:(&{ return subject !== null; } @SimpleBranch / &{ return subject === null; } @Branch)+ otherwise:(ELSE @Expression)? END
    { return { kind: 'case', subject: given(subject), branches, otherwise: given(otherwise) }; }
Branch = WHEN when:Expression THEN then:Expression { return { when, then }; }
SimpleBranch = WHEN tests:SubjectTest|1.., Comma| THEN then:Expression
    { return { when: tests.reduce((left, right) => ({ kind: 'connective', operator: 'OR', left, right })), then }; }
SubjectTest
  = test:Test &(THEN / ",") { return test({ kind: 'caseSubject' }); }
  / operator:Comparator? right:Expression { return chainComparisons({ kind: 'caseSubject' }, [[operator ?? '=', right]]); }

SpecialCall
  = COUNT "(" _ Star ")" _ { return call('count', []); }
  / COUNT "(" _ ")" { error('count() needs an argument, or *'); }
  / mode:(ALL / ANY / NONE / SINGLE) "(" _ source:IterationSource ")" _ { return { kind: 'iteration', mode: mode.toLowerCase(), ...source }; }
  / (FILTER / EXTRACT) "(" _ source:IterationSource map:("|" _ @Expression)? ")" _ { return { kind: 'iteration', mode: 'list', ...source, map: given(map), form: 'filter-function' }; }
  / REDUCE "(" _ accumulator:Name "=" _ initial:Expression Comma variable:Name IN list:Expression "|" _ step:Expression ")" _
    { return { kind: 'reduce', accumulator, initial, variable, list, step }; }
  / ALLREDUCE "(" _ accumulator:Name "=" _ initial:Expression Comma variable:Name IN list:Expression "|" _ step:Expression Comma test:Expression ")" _
    { return call('allreduce', [{ kind: 'reduce', accumulator, initial, variable, list, step: { kind: 'list', items: [step, test] } }]); }
  / name:$("vector"i ("_norm"i / "_distance"i)?) _ "(" _ args:(!(Name (NOT NULL)? ")") @Expression)|1.., Comma| Comma Name (NOT NULL)? ")" _ { return call(name.toLowerCase(), args); }
  / TRIM "(" _ side:(BOTH / LEADING / TRAILING)? characters:(!FROM @Expression)? FROM value:Expression ")" _
    { return call({ LEADING: 'ltrim', TRAILING: 'rtrim' }[side] ?? 'trim', characters ? [value, characters] : [value]); }
  / NORMALIZE "(" _ value:Expression Comma form:Word ")" _ { return call('normalize', [value, literal(form)]); }
  / path:ShortestPath { return call('shortestpath', [collecting(matching([path]), literal(null))]); }

FunctionCall = written:QualifiedName "(" _ distinct:(DISTINCT !")")? args:Expressions? ")" _ {
    const name = written.toLowerCase();
    const only = args?.length === 1 ? args[0] : undefined;
    if (only?.bare && name === 'exists') return { ...only, isInExists: true };
    if (only?.bare && (name === 'size' || name === 'length')) return { ...only, mode: 'count', form: 'size-of-pattern' };
    if (only && name === 'exists') return not({ kind: 'isNull', operand: only, form: 'exists-of-property' });
    const own = { ...call(name, args ?? []), distinct: distinct !== null };
    return name.startsWith('apoc.') ? { ...own, written } : own;
  }

// Tokens

Number "a number"
  = sign:Minus digits:$(("0x"i [0-9a-fA-F_]+ / "0o" [0-7_]+)) !NameCharacter _ { return integer(BigInt(sign) * BigInt(digits.replaceAll('_', ''))); }
  / sign:Minus digits:$((DigitRun? "." DigitRun Exponent? / DigitRun Exponent)) [fd]i? !NameCharacter _ {
      const value = sign * Number(digits.replaceAll('_', ''));
      return Number.isFinite(value) ? literal(value) : error('the number is too large');
    }
  / sign:Minus digits:$DigitRun !NameCharacter _ {
      const value = BigInt(sign) * BigInt(digits.replaceAll('_', '').replace(/^0(?=[0-7]+$)/, '0o'));
      return marked(/^0./.test(digits) && 'octal-without-o', integer(value));
    }
Minus = minus:("-" _)? { return minus ? -1 : 1; }
DigitRun = [0-9] ("_"? [0-9])*
Exponent = "e"i [+-]? [0-9]+
Digits "a number" = digits:$[0-9]+ _ { return Number(digits); }

String "a string" = body:("'" @$([^'\\]+ / "\\" .)* "'" / '"' @$([^"\\]+ / "\\" .)* '"') _ { return attempt(() => unescapeString(body)); }

QualifiedName = parts:Name|1.., "." _| { return parts.join('.'); }
Name "a name" = @(PlainName / QuotedName) _
PlainName = $([\p{ID_Start}\p{Pc}] NameCharacter*)
QuotedName = body:$("`" [^`]* "`")+ { return unescapeName(body); }
NameCharacter = [\p{ID_Continue}\p{Sc}]
Word "a keyword" = word:$[a-zA-Z]+ !NameCharacter _ { return word.toUpperCase(); }
Comma = "," _
_ "white space" = ([ \t-\r\x1c-\x1f\u00a0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]+ / "//" [^\n\r]* / "/*" (!"*/" .)* "*/")*

// The build adds a rule for each keyword that is used above: any name in capitals.
