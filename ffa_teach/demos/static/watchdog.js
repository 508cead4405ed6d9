// Voilà says nothing when its server has gone, and the page would just seem frozen.
const { baseUrl, kernelId } = JSON.parse(parent.document.getElementById("jupyter-config-data").text);
setInterval(async () => {
  const alive = await fetch(`${baseUrl}api/kernels/${kernelId}`).then((r) => r.ok, () => false);
  parent.document.body.classList.toggle("ffa-stopped", !alive);
}, 2000);
