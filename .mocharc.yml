# Mocha tries `require` first, which would load a module a second time beside its imported copy.
node-option: [import=tsx, no-experimental-require-module]
timeout: 60000
reporter: dot
exit: true
