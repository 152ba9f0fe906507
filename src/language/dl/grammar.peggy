// Description-logic rules and actions, in words or in the literature's symbols. ast.ts describes the result.

{{
const leftToRight = (head, tail) => tail.reduce((left, [kind, right]) => ({ kind, left, right }), head);
}}

WholeFormula = _ @Formula
WholeAction = _ @Action

Action
  = "role" Gap type:Name add:Change role:Role { return { kind: 'updateType', type, add, role }; }
  / label:Name add:Change concept:Concept { return { kind: 'updateLabel', label, add, concept }; }
Change = ("+=" / "⊕") _ { return true; } / ("-=" / "⊖") _ { return false; }

Formula = head:Conjunction tail:((("||" / "∨") _ { return 'disjunction'; }) Conjunction)* { return leftToRight(head, tail); }
Conjunction = head:Negation tail:((("&&" / "∧") _ { return 'conjunction'; }) Negation)* { return leftToRight(head, tail); }
Negation
  = Axiom
  / ("!" / "¬") _ formula:Negation { return { kind: 'negation', formula }; }
  / "(" _ @Formula ")" _
Axiom
  = "role" Gap left:Role kind:(Sub { return 'roleSubsumed'; } / Equiv { return 'roleEquivalent'; }) right:Role { return { kind, left, right }; }
  / pair:Pair In role:Role { return { kind: 'related', ...pair, role }; }
  / individual:Individual In concept:Concept { return { kind: 'member', individual, concept }; }
  / left:Individual ("!=" / "≠") _ right:Individual { return { kind: 'different', left, right }; }
  / left:Concept kind:(Sub { return 'subsumed'; } / Equiv { return 'equivalent'; }) right:Concept { return { kind, left, right }; }
Sub = "sub" Gap / "⊑" _
Equiv = "equiv" Gap / "≡" _
In = "in" Gap / "∈" _

Concept = head:Intersection tail:((("or" Gap / "⊔" _) { return 'union'; }) Intersection)* { return leftToRight(head, tail); }
Intersection = head:Prefixed tail:((("and" Gap / "⊓" _) { return 'intersection'; }) Prefixed)* { return leftToRight(head, tail); }
Prefixed
  = ("not" Gap / "¬" _) concept:Prefixed { return { kind: 'complement', concept }; }
  / ("exists" Gap / "∃" _) role:Repeated "." _ concept:("Self" Gap { return null; } / Prefixed)
    { return concept ? { kind: 'exists', role, concept } : { kind: 'self', role }; }
  / ("forall" Gap / "∀" _) role:Repeated "." _ concept:Prefixed { return { kind: 'forall', role, concept }; }
  / kind:((">=" / "≥") { return 'atLeast'; } / ("<=" / "≤") { return 'atMost'; }) _ bound:Bound role:Repeated "." _ concept:Prefixed
    { return { kind, bound, role, concept }; }
  / "@" _ individual:Individual concept:Prefixed { return { kind: 'at', individual, concept }; }
  / ("Top" Gap / "⊤" _) { return { kind: 'top' }; }
  / ("Bottom" Gap / "⊥" _) { return { kind: 'bottom' }; }
  / "{" _ individuals:Individual|1.., "," _| "}" _
    { return individuals.map((individual) => ({ kind: 'nominal', individual })).reduce((left, right) => ({ kind: 'union', left, right })); }
  / "[" text:$Bracketed "]" _ { return { kind: 'test', text: text.trim(), predicate: options.parseTest(text, offset() + 1) }; }
  / "(" _ @Concept ")" _
  / name:Name { return { kind: 'named', name }; }
Bracketed = ([^[\]'"`]+ / "[" Bracketed "]" / "'" ([^'\\] / "\\" .)* "'" / '"' ([^"\\] / "\\" .)* '"' / "`" [^`]* "`")*

Role = head:Combined tail:((("|" !"|" / "∪") _ { return 'either'; }) Combined)* { return leftToRight(head, tail); }
Combined = head:Sequence tail:((("&" !"&" / "∩") _ { return 'both'; } / [\\∖] _ { return 'except'; }) Sequence)* { return leftToRight(head, tail); }
Sequence = head:Repeated tail:(([/∘] _ { return 'sequence'; }) Repeated)* { return leftToRight(head, tail); }
Repeated = head:BasicRole kinds:("*" _ { return 'star'; } / "⁻" _ { return 'inverse'; })* { return kinds.reduce((role, kind) => ({ kind, role }), head); }
BasicRole
  = "inv" _ "(" _ role:Role ")" _ { return { kind: 'inverse', role }; }
  / "id" _ "(" _ concept:Concept ")" _ { return { kind: 'identity', concept }; }
  / kind:("dom" { return 'domain'; } / "ran" { return 'range'; }) _ "(" _ role:Role "," _ concept:Concept ")" _ { return { kind, role, concept }; }
  / "{" _ pairs:Pair|1.., "," _| "}" _
    { return pairs.map((pair) => ({ kind: 'pair', ...pair })).reduce((left, right) => ({ kind: 'either', left, right })); }
  / "(" _ @Role ")" _
  / name:Name { return { kind: 'type', name }; }

Pair = "(" _ from:Individual "," _ to:Individual ")" _ { return { from, to }; }
Individual = dollar:"$"? name:Name { return { kind: 'individual', name, isParameter: dollar !== null, at: offset() }; }

Bound "a number" = digits:$[0-9]+ _ { return digits.length > 9 ? error('a bound can have at most 9 digits') : Number(digits); }
Name "a name"
  = !Keyword @$([\p{L}_] NameCharacter*) _
  / body:$("`" [^`]* "`")+ _ { return body.slice(1, -1).replaceAll('``', '`'); }
Keyword = ("not" / "and" / "or" / "exists" / "forall" / "sub" / "equiv" / "in" / "Top" / "Bottom" / "Self") !NameCharacter
NameCharacter = [\p{L}\p{Nd}\p{Mn}_]
Gap = !NameCharacter _
_ "white space" = [ \t\r\n\u00a0]*
