/** The command line. Its commands and flags are supported; its classes are internal. */
package prestoml.cli;
