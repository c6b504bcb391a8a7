// Answers with how many hashes a second this core manages, at Gatehouse's cost and with nothing else to do.
import { createServer } from "node:http";
import { hashSync, verify } from "@node-rs/argon2";

const stored = hashSync("password", { memoryCost: 19_456, timeCost: 2, parallelism: 1 });

createServer(async (request, response) => {
  const [startedAt, count] = [performance.now(), request.url === "/rate" ? 150 : 1];
  for (let done = 0; done < count; done++) await verify(stored, "password");
  response.end(String((count * 1000) / (performance.now() - startedAt)));
}).listen(process.env.PORT, "127.0.0.1");
