// Package browsertest has the tests that drive the console in a real Chromium.
//
// The browser is the program that TESSERA_CHROMIUM names, or else one on the PATH. Without one the tests are skipped
// with a notice; if the variable CI is set, that is a failure. TESSERA_SCREENSHOTS names a folder for pictures of each page.
package browsertest
