// Lets tests import the client's TypeScript.
import "tsx";
