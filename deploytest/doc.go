// Package deploytest tests the manifests, the image, the Compose file and the release
// archives. It is a module of its own, to keep Kubernetes' libraries out of the product's.
//
// No test talks to Kubernetes. Those with the build tag docker run the rendered pods
// as containers.
package deploytest
