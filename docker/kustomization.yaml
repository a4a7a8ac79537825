# Set the image and the origin, then:  kubectl apply -k docker
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: streamfit

images:
  - name: streamfit
    newName: registry.example.com/streamfit
    newTag: 0.1.0

configMapGenerator:
  - name: settings
    literals:
      - STREAMFIT_ORIGIN=https://media.example.com
      - STREAMFIT_ADMIN=:9090
      - STREAMFIT_CACHE_SIZE=18GB
      - STREAMFIT_TRUSTED_PROXIES=private
      # The next segment belongs to another node, so making it ahead would make it twice.
      - STREAMFIT_PREFETCH=off
  - name: nginx
    files:
      - nginx/streamfit.conf
      - kubernetes/nodes.conf

resources:
  - kubernetes/nodes.yaml
  - kubernetes/front.yaml
