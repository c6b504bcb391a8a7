# Puts sign-in in front of two apps. Load this file with Traefik's file provider, and start Gatehouse
# with the settings in ../proxied-apps.env. It expects an entry point named websecure.
#
# Traefik cannot take one cookie out of a request, so an app sees its own Gatehouse cookie, which
# opens no other app.

http:
  routers:
    gatehouse:
      rule: Host(`auth.example.com`)
      entryPoints: [websecure]
      tls: {}
      service: gatehouse
    wiki:
      rule: Host(`wiki.example.org`)
      entryPoints: [websecure]
      tls: {}
      middlewares: [signed-in, clean-up]
      service: wiki
    stats:
      rule: Host(`stats.example.net`)
      entryPoints: [websecure]
      tls: {}
      middlewares: [admin-or-analyst, clean-up]
      service: stats
    # After an upgrade to HTTP/2, further requests would reach an app unchecked. No client asks for
    # one over TLS, so this refuses it for every host.
    no-h2c:
      rule: HeaderRegexp(`Upgrade`, `(?i)h2`)
      priority: 1000000
      entryPoints: [websecure]
      tls: {}
      service: noop@internal

  middlewares:
    signed-in:
      forwardAuth:
        address: http://127.0.0.1:8080/forward-auth
        trustForwardHeader: false
        # The visitor's headers that match are dropped, and then Gatehouse's are copied. Many apps
        # read Remote_User or Remote.User as Remote-User, so any name with such a character matches.
        authResponseHeadersRegex: &identity (?i)^remote-|^x-auth-(subject|user-id|roles|via)$|^forwarded$|[^a-z0-9-]
    admin-or-analyst:
      forwardAuth:
        address: http://127.0.0.1:8080/forward-auth/admin,analyst
        trustForwardHeader: false
        authResponseHeadersRegex: *identity
    # A script's token would open Gatehouse and the other apps. Leave this out for an app that needs
    # an Authorization header of its own.
    clean-up:
      headers:
        customRequestHeaders:
          Authorization: ""

  services:
    gatehouse:
      loadBalancer:
        servers: [{ url: "http://127.0.0.1:8080" }]
    wiki:
      loadBalancer:
        servers: [{ url: "http://127.0.0.1:3000" }]
    stats:
      loadBalancer:
        servers: [{ url: "http://127.0.0.1:3001" }]
