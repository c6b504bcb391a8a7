import { claimsOf, createVerifier, expressGuard } from "@gatehouse-auth/verify";
import express from "express";

const verifier = await createVerifier({ url: process.env.GATEHOUSE_URL });

express()
  .get("/hello", expressGuard(verifier), (request, response) => {
    response.json({ hello: claimsOf(request).sub });
  })
  .get("/report", expressGuard(verifier, "admin", "auditor"), (_request, response) => {
    response.json({ sales: 42 });
  })
  .listen(Number(process.env.PORT), "127.0.0.1");
