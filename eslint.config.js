const js = require('@eslint/js');
const globals = require('globals');
const typescript = require('typescript-eslint');

/** Forms that put several things on one line. */
const DENSE_FORMS = [
  {
    selector: 'VariableDeclarator[id.type="ArrayPattern"][init.type="ArrayExpression"]',
    message: 'Declare one name to a line.',
  },
  {
    selector: ':not(ExpressionStatement, ForStatement) > AssignmentExpression',
    message: 'Make the assignment a statement of its own.',
  },
  {
    selector: 'CallExpression[callee.object.regex][arguments.0.property.name="kind"]',
    message: 'Test a kind with ===, a switch or a type guard, which the compiler can check.',
  },
  {
    selector: 'CallExpression[callee.object.regex][arguments.0.name="kind"]',
    message: 'Test a kind with ===, a switch or a type guard, which the compiler can check.',
  },
];

module.exports = typescript.config(
  { ignores: ['dist', '.cache', 'test/promises/releases'] },
  js.configs.recommended,
  { files: ['**/*.js'], languageOptions: { sourceType: 'commonjs', globals: globals.node } },
  { files: ['test/**/*.js'], languageOptions: { globals: globals.jest } },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/unbound-method': 'off',
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
      curly: ['error', 'multi-line'],
      'no-nested-ternary': 'error',
      'no-sequences': ['error', { allowInParentheses: false }],
      'no-restricted-syntax': ['error', ...DENSE_FORMS],
    },
  },
);
