const page = document.getElementById("swagger");
SwaggerUIBundle({ url: page.dataset.url, domNode: page, validatorUrl: null, defaultModelsExpandDepth: -1 });
