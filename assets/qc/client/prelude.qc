// The server's entry points must be declared here too; as variables, they need no bodies.
#define SERVER_HOOK var void()
