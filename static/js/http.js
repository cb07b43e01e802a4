export const csrfToken = () => document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? "";

export const post = (url, fields = {}, options = {}) =>
  fetch(url, {
    ...options,
    method: "POST",
    body: new URLSearchParams(fields),
    headers: { "X-CSRFToken": csrfToken(), ...options.headers },
  });

export const parse = async (response) => new DOMParser().parseFromString(await response.text(), "text/html");

export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

export const isLoginPage = (response) => response.redirected && new URL(response.url).pathname === "/login/";
